/** The steps of a table. */
@NullMarked
package dev.medallion.engine.step;

import org.jspecify.annotations.NullMarked;
