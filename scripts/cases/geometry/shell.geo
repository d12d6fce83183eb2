// A quarter of a ring of radii 80 and 100 mm.
DefineConstant[ h = 0.002 ];
a = 0.08; b = 0.1;
Point(1) = {0, 0, 0, h};
Point(2) = {a, 0, 0, h}; Point(3) = {b, 0, 0, h}; Point(4) = {0, b, 0, h}; Point(5) = {0, a, 0, h};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Physical Curve("symmetry") = {1, 3};
Physical Curve("free") = {2, 4};
Physical Surface("beryllium") = {1};
Mesh.Algorithm = 5; // Delaunay: the default gives rows of equilateral triangles
