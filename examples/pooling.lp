\ Two crudes are mixed in one tank, and the mixture is blended with a third into two fuels.
\ The tank's sulphur content times its outflow makes the model nonconvex: it has several local optima.
Maximize
 profit: 10 tank_regular + 16 tank_premium + 0.5 direct_regular + 6.5 direct_premium - 6 sour - 15 sweet - 120 use_sweet
Subject To
 balance: sour + sweet - tank_regular - tank_premium = 0
 quality: 3.2 sour + 0.8 sweet + [ - sulphur * tank_regular - sulphur * tank_premium ] = 0
 regular_sulphur: - 2.6 tank_regular - 0.7 direct_regular + [ sulphur * tank_regular ] <= 0
 premium_sulphur: - 1.4 tank_premium + 0.5 direct_premium + [ sulphur * tank_premium ] <= 0
 regular_demand: tank_regular + direct_regular <= 120
 premium_demand: tank_premium + direct_premium <= 180
 contract: sweet - 300 use_sweet <= 0
Bounds
 0.8 <= sulphur <= 3.2
Binary
 use_sweet
End
