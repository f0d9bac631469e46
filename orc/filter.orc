# The pieces of chroma filters on lines of 16-bit samples. The samples have enough zero low bits
# for every result to be exact.

.function itu_orc_double_cosited
.dest 4 pairs gint16
.source 2 here gint16
.source 2 next gint16
.temp 2 even
.temp 2 odd
.temp 2 t
loadw even, here
shrsw odd, next, 1
shrsw t, even, 1
addw odd, odd, t
mergewl pairs, even, odd

# `before` is one pair earlier than `pairs`.
.function itu_orc_halve_cosited
.dest 2 out gint16
.source 4 pairs gint16
.source 4 before gint16
.temp 4 sum
.temp 4 t
x2 shrsw sum, pairs, 2
shll t, sum, 17
x2 addw sum, sum, t
x2 shrsw t, before, 2
x2 addw sum, sum, t
convhlw out, sum

.function itu_orc_mix2
.dest 2 out gint16
.source 2 a gint16
.source 2 b gint16
.param 2 weight_a
.param 2 weight_b
.param 2 bits
.temp 2 sum
.temp 2 t
shrsw sum, a, bits
mullw sum, sum, weight_a
shrsw t, b, bits
mullw t, t, weight_b
addw out, sum, t

.function itu_orc_mix2_add
.dest 2 out gint16
.source 2 a gint16
.source 2 b gint16
.param 2 weight_a
.param 2 weight_b
.param 2 bits
.temp 2 sum
.temp 2 t
shrsw sum, a, bits
mullw sum, sum, weight_a
shrsw t, b, bits
mullw t, t, weight_b
addw sum, sum, t
addw out, out, sum
