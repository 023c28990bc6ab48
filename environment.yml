name: steadytrace
