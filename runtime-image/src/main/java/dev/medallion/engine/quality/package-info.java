/** Judging rows: expectations, their counts and the quarantine. */
@NullMarked
package dev.medallion.engine.quality;

import org.jspecify.annotations.NullMarked;
