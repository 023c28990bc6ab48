"""An & Stylios 2020: seven methods against baseline wander."""
