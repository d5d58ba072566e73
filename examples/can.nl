g3 1 1 0	# The can of least surface that holds 330 ml, its radius being a whole number of millimetres
 2 1 1 0 0	# variables, constraints, objectives, ranges, equations
 1 1	# nonlinear constraints, objectives
 0 0	# network constraints
 2 2 2	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# linear network variables, functions, arithmetic, flags
 0 0 1 0 0	# binary, integer, and nonlinear integer variables
 2 2	# nonzeros in the Jacobian, in gradients
 6 6	# longest names
 0 0 0 0 0	# common expressions
C0	# volume: pi radius^2 height
o2
n3.141592653589793
o2
o5
v1
n2
v0
O0 0	# surface: 2 pi radius (radius + height)
o2
n6.283185307179586
o2
v1
o0
v1
v0
r
2 330000
b
0 10 300
0 10 100
k1
1
J0 2
0 0
1 0
G0 2
0 0
1 0
