// The unit ball.
DefineConstant[ h = 0.1 ];

SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Surface("outer") = {1};
Physical Volume("inside") = {1};
Mesh.MeshSizeMin = h;
Mesh.MeshSizeMax = h;
Mesh.OptimizeThreshold = 0.5; // the worst tetrahedron sets the time step
