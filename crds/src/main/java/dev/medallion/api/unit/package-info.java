/** Durations, sizes and shares as the API spells them. */
@NullMarked
package dev.medallion.api.unit;

import org.jspecify.annotations.NullMarked;
