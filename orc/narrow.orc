# The affine map in 16-bit lanes. The comments of affine_map.hpp explain `eighths` and `fraction`.

.function itu_orc_narrow_begin1
.dest 2 eighths gint16
.dest 2 fraction guint16
.source 2 x gint16
.param 2 x_coarse
.param 2 x_middle
.param 2 x_fine
.param 2 eighths_offset
.param 2 fraction_offset
.temp 2 sample
.temp 2 sum
.temp 2 t
loadw sample, x
mulhsw t, sample, x_coarse
addw eighths, t, eighths_offset
mullw sum, sample, x_middle
mulhsw t, sample, x_fine
addw sum, sum, t
addw fraction, sum, fraction_offset

.function itu_orc_narrow_begin2
.dest 2 eighths gint16
.dest 2 fraction guint16
.source 2 x gint16
.source 2 y gint16
.param 2 x_coarse
.param 2 x_middle
.param 2 x_fine
.param 2 y_coarse
.param 2 y_middle
.param 2 y_fine
.param 2 eighths_offset
.param 2 fraction_offset
.temp 2 sample
.temp 2 rough
.temp 2 sum
.temp 2 t
loadw sample, x
mulhsw rough, sample, x_coarse
mullw sum, sample, x_middle
mulhsw t, sample, x_fine
addw sum, sum, t
loadw sample, y
mulhsw t, sample, y_coarse
addw rough, rough, t
mullw t, sample, y_middle
addw sum, sum, t
mulhsw t, sample, y_fine
addw sum, sum, t
addw eighths, rough, eighths_offset
addw fraction, sum, fraction_offset

.function itu_orc_narrow_add
.dest 2 eighths gint16
.dest 2 fraction guint16
.source 2 x gint16
.param 2 x_coarse
.param 2 x_middle
.param 2 x_fine
.temp 2 sample
.temp 2 sum
.temp 2 t
loadw sample, x
mulhsw t, sample, x_coarse
addw eighths, eighths, t
mullw sum, sample, x_middle
mulhsw t, sample, x_fine
addw sum, sum, t
addw fraction, fraction, sum

# Adds the last term, and gives the codes. `uncertain` is not zero if a fraction is below `bound`.
.function itu_orc_narrow_end
.dest 2 out guint16
.accumulator 2 uncertain guint16
.source 2 eighths gint16
.source 2 fraction guint16
.source 2 x gint16
.param 2 x_coarse
.param 2 x_middle
.param 2 x_fine
.param 2 low
.param 2 high
.param 2 bound
.temp 2 sample
.temp 2 rough
.temp 2 sum
.temp 2 t
loadw sample, x
mulhsw rough, sample, x_coarse
addw rough, rough, eighths
mullw sum, sample, x_middle
mulhsw t, sample, x_fine
addw sum, sum, t
addw sum, sum, fraction
subusw t, bound, sum
accw uncertain, t
shruw sum, sum, 13
subw rough, rough, sum
shrsw rough, rough, 3
maxsw rough, rough, low
minsw out, rough, high

# A complete map of one term, for which no sample can be uncertain.
.function itu_orc_narrow_only
.dest 2 out guint16
.source 2 x gint16
.param 2 x_coarse
.param 2 x_middle
.param 2 x_fine
.param 2 eighths_offset
.param 2 fraction_offset
.param 2 low
.param 2 high
.temp 2 sample
.temp 2 rough
.temp 2 sum
.temp 2 t
loadw sample, x
mulhsw rough, sample, x_coarse
addw rough, rough, eighths_offset
mullw sum, sample, x_middle
mulhsw t, sample, x_fine
addw sum, sum, t
addw sum, sum, fraction_offset
shruw sum, sum, 13
subw rough, rough, sum
shrsw rough, rough, 3
maxsw rough, rough, low
minsw out, rough, high

# The last step of a map that also doubles the width of chroma. The sums hold the chroma terms at
# half width, and each pixel of a pair takes those of the two chroma samples around it.
.function itu_orc_narrow_end_doubling
.dest 4 out guint16
.dest 4 fractions guint16
.accumulator 4 uncertain guint32
.source 2 eighths gint16
.source 2 next_eighths gint16
.source 2 fraction guint16
.source 2 next_fraction guint16
.source 4 x gint16
.param 2 x_coarse
.param 2 x_middle
.param 2 x_fine
.param 2 low
.param 2 high
.param 2 bound
.temp 2 even
.temp 2 odd
.temp 4 sample
.temp 4 rough
.temp 4 sum
.temp 4 t
loadw even, eighths
addw odd, even, next_eighths
addw even, even, even
mergewl rough, even, odd
loadw even, fraction
addw odd, even, next_fraction
addw even, even, even
mergewl sum, even, odd
loadl sample, x
x2 mulhsw t, sample, x_coarse
x2 addw rough, rough, t
x2 mullw t, sample, x_middle
x2 addw sum, sum, t
x2 mulhsw t, sample, x_fine
x2 addw sum, sum, t
storel fractions, sum
x2 subusw t, bound, sum
accl uncertain, t
x2 shruw sum, sum, 13
x2 subw rough, rough, sum
x2 shrsw rough, rough, 3
x2 maxsw rough, rough, low
x2 minsw out, rough, high

# The same, for a luma term that is always a whole number, as it is between two Y'CbCr matrices.
.function itu_orc_narrow_end_doubling_whole
.dest 4 out guint16
.accumulator 4 uncertain guint32
.source 2 eighths gint16
.source 2 next_eighths gint16
.source 2 fraction guint16
.source 2 next_fraction guint16
.source 4 x gint16
.param 2 x_coarse
.param 2 low
.param 2 high
.param 2 bound
.temp 2 even
.temp 2 odd
.temp 4 rough
.temp 4 sum
.temp 4 t
loadw even, eighths
addw odd, even, next_eighths
addw even, even, even
mergewl rough, even, odd
loadw even, fraction
addw odd, even, next_fraction
addw even, even, even
mergewl sum, even, odd
x2 mulhsw t, x, x_coarse
x2 addw rough, rough, t
x2 subusw t, bound, sum
accl uncertain, t
x2 shruw sum, sum, 13
x2 subw rough, rough, sum
x2 shrsw rough, rough, 3
x2 maxsw rough, rough, low
x2 minsw out, rough, high
