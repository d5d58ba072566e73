function mpc = valley
% Six buses along a valley. Cheap water power at its head reaches the town
% and the smelter through one weak line, so the prices differ by bus.

mpc.version = '2';
mpc.baseMVA = 100;

%   bus type  Pd   Qd  Gs  Bs area Vm Va  kV zone Vmax  Vmin
mpc.bus = [
    1   3     0    0   0   0   1   1  0  132  1   1.06  0.94;
    2   1    25    8   0   0   1   1  0  132  1   1.06  0.94;
    3   2    40   12   0   0   1   1  0  132  1   1.06  0.94;
    4   1   120   40   0  15   1   1  0  132  1   1.06  0.94;
    5   1    85   30   0   0   1   1  0  132  1   1.06  0.94;
    6   2     0    0   0   0   1   1  0   20  1   1.06  0.94;
];

%   bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
    1   0  0   90  -60  1  100   1      250   20;
    3   0  0   30  -20  1  100   1       50    0;
    6   0  0   80  -40  1  100   1      150   15;
];

%   from to r      x      b     rateA rateB rateC ratio shift status angmin angmax
mpc.branch = [
    1    2  0.012  0.070  0.03  150   0     0     0     0     1      -30    30;
    1    3  0.030  0.150  0.04   90   0     0     0     0     1      -30    30;
    2    3  0.015  0.080  0.02   60   0     0     0     0     1      -30    30;
    2    4  0.020  0.110  0.03   70   0     0     0     0     1      -30    30;
    3    5  0.025  0.120  0.03  100   0     0     0     0     1      -30    30;
    4    5  0.010  0.060  0.02   80   0     0     0     0     1      -30    30;
    6    4  0.002  0.050  0     160   0     0     0.98  0     1      -30    30;
];

%   model startup shutdown n  c2     c1  c0
mpc.gencost = [
    2     0       0        3  0.010  12    0;
    2     0       0        3  0.050  24   40;
    2     0       0        3  0.040  48  300;
];

mpc.bus_name = {
    'Dam';
    'Village';
    'Mill';
    'Town';
    'Smelter';
    'Gas plant';
};
