# The vertical pass of the scaler. ORC cannot express the horizontal one, which gathers samples.

.function itu_orc_scale_begin2
.dest 4 sum gint32
.source 2 a gint16
.source 2 b gint16
.param 2 weight_a
.param 2 weight_b
.param 4 half
.temp 4 t
.temp 4 u
mulswl t, a, weight_a
mulswl u, b, weight_b
addl t, t, u
addl sum, t, half

.function itu_orc_scale_add2
.dest 4 sum gint32
.source 2 a gint16
.source 2 b gint16
.param 2 weight_a
.param 2 weight_b
.temp 4 t
.temp 4 u
mulswl t, a, weight_a
mulswl u, b, weight_b
addl t, t, u
addl sum, sum, t

.function itu_orc_scale_finish
.dest 2 out gint16
.source 4 sum gint32
.param 4 shift
.param 2 offset
.param 2 low
.param 2 high
.temp 4 t
.temp 2 u
shrsl t, sum, shift
convssslw u, t
addssw u, u, offset
maxsw u, u, low
minsw out, u, high

# A rounded product is twice its high half, plus its next two bits halved and rounded up.
.function itu_orc_scale_add_rounded
.dest 2 sum gint16
.source 2 x gint16
.param 2 weight
.temp 2 high
.temp 2 low
mulhsw high, x, weight
mullw low, x, weight
shruw low, low, 14
avguw low, low, 0
addw high, high, high
addw high, high, low
addw sum, sum, high

.function itu_orc_scale_finish_rounded
.dest 2 out gint16
.source 2 even gint16
.source 2 odd gint16
.param 2 bias
.param 2 shift
.param 2 low
.param 2 high
.temp 2 t
addssw t, even, odd
addssw t, t, bias
shrsw t, t, shift
maxsw t, t, low
minsw out, t, high

.function itu_orc_scale_add_wide
.dest 8 sum double
.source 8 x double
.doubleparam 8 weight
.temp 8 t
muld t, x, weight
addd sum, sum, t
