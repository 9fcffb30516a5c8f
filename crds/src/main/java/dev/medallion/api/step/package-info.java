/** The transformations of a table. */
@NullMarked
package dev.medallion.api.step;

import org.jspecify.annotations.NullMarked;
