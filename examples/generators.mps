* Meet a demand of 310 MW from three generators with quadratic costs. Each is off, or runs between its limits.
NAME          GENERATORS
ROWS
 N  cost
 E  demand
COLUMNS
    coal      cost      18             demand    1
    gas       cost      24             demand    1
    oil       cost      29             demand    1
RHS
    rhs       demand    310
BOUNDS
 LO bound     coal      150
 SC bound     coal      280
 LO bound     gas       90
 SC bound     gas       200
 LO bound     oil       20
 SC bound     oil       80
QUADOBJ
    coal      coal      0.02
    gas       gas       0.05
    oil       oil       0.08
ENDATA
