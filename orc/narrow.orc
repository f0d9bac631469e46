# The affine map in 16-bit lanes. gst/kernels/affine_map.hpp explains `eighths` and `fraction`.

.function itu_orc_shift_down
.dest 2 out guint16
.source 2 x gint16
.param 2 half
.param 2 bits
.param 2 low
.param 2 high
.temp 2 t
xorw t, x, 0x8000
addusw t, t, half
shruw t, t, bits
maxuw t, t, low
minuw out, t, high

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

.function itu_orc_narrow_finish
.dest 2 out guint16
.source 2 eighths gint16
.source 2 fraction guint16
.param 2 low
.param 2 high
.temp 2 top
.temp 2 t
shruw top, fraction, 13
subw t, eighths, top
shrsw t, t, 3
maxsw t, t, low
minsw out, t, high
