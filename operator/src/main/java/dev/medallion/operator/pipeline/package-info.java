/** Gives a pipeline its runs, lets them go one at a time, and sums them up in its status. */
@NullMarked
package dev.medallion.operator.pipeline;

import org.jspecify.annotations.NullMarked;
