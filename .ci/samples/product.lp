\ The largest rectangle with one whole side: 12, at width 4 and height 3.
Maximize
 area: [ 2 width * height ] / 2
Subject To
 fence: 3 width + 4 height <= 24
General
 width
End
