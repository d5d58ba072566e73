\ Ten items under three capacities. By enumeration the best value is 203.
Maximize
 value: 59 x0 + 36 x1 + 42 x2 + 53 x3 + 21 x4 + 49 x5 + 35 x6 + 23 x7 + 30 x8 + 27 x9
Subject To
 weight: 43 x0 + 50 x1 + 35 x2 + 44 x3 + 54 x4 + 26 x5 + 56 x6 + 35 x7 + 20 x8 + 33 x9 <= 180
 volume: 46 x0 + 37 x1 + 31 x2 + 44 x3 + 30 x4 + 24 x5 + 28 x6 + 59 x7 + 59 x8 + 48 x9 <= 180
 price: 28 x0 + 28 x1 + 20 x2 + 20 x3 + 33 x4 + 33 x5 + 30 x6 + 30 x7 + 38 x8 + 40 x9 <= 180
Binary
 x0 x1 x2 x3 x4 x5 x6 x7 x8 x9
End
