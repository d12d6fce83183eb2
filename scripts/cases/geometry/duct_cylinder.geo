// Half the duct of Schaefer and Turek (1996), with n edges round the cylinder.
SetFactory("OpenCASCADE");
DefineConstant[ n = 32 ];
near = Pi * 0.1 / n;
e = 1e-4;

Box(1) = {0, 0, 0, 2.5, 0.41, 0.205};
Cylinder(2) = {0.5, 0.2, 0, 0, 0, 0.205, 0.05};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * Min(1 + 16 * (Sqrt((x - 0.5)^2 + (y - 0.2)^2) - 0.05), Max(3.5, 4.5 * x))", near);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Surface("inlet") = Surface In BoundingBox{-e, -e, -e, e, 1, 1};
Physical Surface("outlet") = Surface In BoundingBox{2.5 - e, -e, -e, 3, 1, 1};
Physical Surface("middle") = Surface In BoundingBox{-e, -e, 0.205 - e, 3, 1, 1};
Physical Surface("cylinder") = Surface In BoundingBox{0.4, 0.1, -e, 0.6, 0.3, 1};
Physical Volume("fluid") = {3};
