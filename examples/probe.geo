// A sounding probe of 300 mm with a blunt nose and three fins. `gmsh probe.geo -0 -o probe.step` makes a CAD file of it.
SetFactory("OpenCASCADE");
Cylinder(1) = {-150, 0, 0, 220, 0, 0, 25};
Cone(2) = {70, 0, 0, 80, 0, 0, 25, 8};
For k In {0 : 2}
    Box(3 + k) = {-150, -3, 0, 55, 6, 70};
    Rotate {{1, 0, 0}, {0, 0, 0}, 2 * Pi * k / 3} { Volume{3 + k}; }
EndFor
BooleanUnion { Volume{1}; Delete; } { Volume{2 : 5}; Delete; }
