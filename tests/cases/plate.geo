// A channel with a plate of no thickness across it, from y = low to high. With depth > 0 it is 3D,
// and the plate reaches from z = 0 to span.
DefineConstant[ low = 0.2, high = 0.8, depth = 0, span = 0, h = 0.3 ];
SetFactory("OpenCASCADE");
e = 1e-4;
If (depth > 0)
  Box(1) = {0, 0, 0, 2, 1, depth};
  Rectangle(20) = {1 - span, low, 0, span, high - low};
  Rotate {{0, 1, 0}, {1, 0, 0}, Pi / 2} { Surface{20}; }
  BooleanFragments{ Volume{1}; Delete; }{ Surface{20}; Delete; }
  Physical Volume("gas") = Volume{:};
  Physical Surface("in") = Surface In BoundingBox{-e, -e, -e, e, 2, 2};
  Physical Surface("out") = Surface In BoundingBox{2 - e, -e, -e, 3, 2, 2};
  Physical Surface("plate") = Surface In BoundingBox{1 - e, -e, -e, 1 + e, 2, 2};
Else
  Rectangle(1) = {0, 0, 0, 2, 1};
  Point(20) = {1, low, 0};
  Point(21) = {1, high, 0};
  Line(20) = {20, 21};
  BooleanFragments{ Surface{1}; Delete; }{ Curve{20}; Delete; }
  Physical Surface("gas") = Surface{:};
  Physical Curve("in") = Curve In BoundingBox{-e, -e, -e, e, 2, 2};
  Physical Curve("out") = Curve In BoundingBox{2 - e, -e, -e, 3, 2, 2};
  Physical Curve("plate") = Curve In BoundingBox{1 - e, -e, -e, 1 + e, 2, 2};
EndIf
Mesh.MeshSizeMax = h;
Mesh.MeshSizeMin = h;
