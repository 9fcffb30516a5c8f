/** Takes a run from its place in the queue, through its attempts, to its end. */
@NullMarked
package dev.medallion.operator.run;

import org.jspecify.annotations.NullMarked;
