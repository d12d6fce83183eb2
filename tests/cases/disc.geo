// The ring between radii `inner` and 1; a disc if `inner` is 0.
DefineConstant[ h = 0.1, inner = 0 ];
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1};
Curve Loop(1) = {1};
Physical Curve("outer") = {1};
If (inner > 0)
  Circle(2) = {0, 0, 0, inner};
  Curve Loop(2) = {2};
  Plane Surface(1) = {1, 2};
  Physical Curve("inner") = {2};
Else
  Plane Surface(1) = {1};
EndIf
Physical Surface("fluid") = {1};
Mesh.MeshSizeMin = h;
Mesh.MeshSizeMax = h;
