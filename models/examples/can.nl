g3 1 1 0	# problem can
 2 1 1 0 1 	# vars, constraints, objectives, ranges, eqns
 1 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 2 2 2 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 2 2 	# nonzeros in Jacobian, obj. gradient
 1 1	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0	#c
o2	#*
o5	#^
v0	#r
n2
v1	#h
O0 0	#o
o0	#+
o5	#^
v0	#r
n2
o2	#*
v0	#r
v1	#h
x0	# initial guess
r	#1 ranges (rhs's)
4 2	#c
b	#2 bounds (on variables)
0 0.1 10	#r
0 0.1 10	#h
k1	#intermediate Jacobian column lengths
1
J0 2	#c
0 0
1 0
G0 2	#o
0 0
1 0
