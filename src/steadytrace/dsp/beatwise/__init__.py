"""The parts of `beatwise`, a method of this project's own; docs/beatwise.md has its equations.

A *block* is up to 150 s of one lead. A *trace* is a block at about `bands.MODEL_FS`, and a
*position* is a time in samples of a trace. A *family* is a cluster of beats with one QRS shape.
Times and frequencies are those of an adult's heart; `pace` converts any other to one.

A constant that is called *tuned* was chosen by the gain and the safety checks on the DS1 records
of MIT-BIH, under the first half of each noise record of nstdb.
"""
