/** Why an attempt has not started, how it ended, and whether another follows. Pure functions only. */
@NullMarked
package dev.medallion.operator.attempt;

import org.jspecify.annotations.NullMarked;
