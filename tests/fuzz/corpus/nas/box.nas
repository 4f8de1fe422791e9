SOL 101
CEND
TITLE = GRID, OF A BOX
BEGIN BULK
$ small, large and free fields, tabs, and two coordinate systems
GRID    1               .0      .0
GRID           2        10.000-1-.0000000.0000+0
GRID*                  3                              0.         2.0D+00*G3
$ between
*G3                   0.
GRID,4,,1.,.2+1,0.
GRID*,5,,0.,0.
*,3.
GRID	6		1.	0.	3.
GRID    7       5       2.      90.     0.
grid    8       6       2.      90.     90.
CORD2C  5               0.      0.      3.      0.      0.      4.      +
+       1.      0.      3.
CORD2S,6,5,1.,0.,0.,1.,0.,1.
,2.,0.,0.
CQUAD4  1       1       5       6       8       7
CQUAD4  2       1       1       2       6       5
CQUAD4  3       1       3       7       8       4
CQUAD4  4       1       1       5       7       3
CQUAD4  5       1       2       4       8       6
CTRIA3  6       1       1       3       4
CTRIA6,7,1,1,4,2,11,12,13
CTETRA  8       1       1       2       3       5
ENDDATA
