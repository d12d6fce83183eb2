// A cube of irregular tetrahedra, with its sides named like those of a box. It may be periodic.
SetFactory("OpenCASCADE");
DefineConstant[ side = 1, h = 0.1 ];

Box(1) = {0, 0, 0, side, side, side};
MeshSize{ PointsOf{ Volume{1}; } } = h;
Periodic Surface{2} = {1} Translate{side, 0, 0};
Periodic Surface{4} = {3} Translate{0, side, 0};
Periodic Surface{6} = {5} Translate{0, 0, side};

Physical Surface("xmin") = {1};
Physical Surface("xmax") = {2};
Physical Surface("ymin") = {3};
Physical Surface("ymax") = {4};
Physical Surface("zmin") = {5};
Physical Surface("zmax") = {6};
Physical Volume("inside") = {1};
