# Filters and the affine map on lines of doubles that hold whole numbers.

.function itu_orc_widen
.dest 8 out double
.source 2 x gint16
.temp 4 t
convswl t, x
convld out, t

.function itu_orc_wide_begin2
.dest 8 sum double
.source 8 x double
.source 8 y double
.doubleparam 8 x_weight
.doubleparam 8 y_weight
.doubleparam 8 offset
.temp 8 t
.temp 8 u
muld t, x, x_weight
muld u, y, y_weight
addd t, t, u
addd sum, t, offset

.function itu_orc_wide_add2
.dest 8 sum double
.source 8 x double
.source 8 y double
.doubleparam 8 x_weight
.doubleparam 8 y_weight
.temp 8 t
.temp 8 u
muld t, x, x_weight
muld u, y, y_weight
addd t, t, u
addd sum, sum, t

# `pivot` is 2^20. Adding it leaves the code in the upper half of the double's bits and the
# fraction in the lower.
.function itu_orc_wide_finish
.dest 2 out guint16
.dest 2 fraction guint16
.source 8 sum double
.doubleparam 8 low
.doubleparam 8 high
.doubleparam 8 pivot
.temp 8 t
.temp 4 upper
.temp 4 lower
maxd t, sum, low
mind t, t, high
addd t, t, pivot
splitql upper, lower, t
convlw out, upper
convhlw fraction, lower
