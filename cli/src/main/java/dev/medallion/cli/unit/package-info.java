/** A pipeline's unit tests. */
@NullMarked
package dev.medallion.cli.unit;

import org.jspecify.annotations.NullMarked;
