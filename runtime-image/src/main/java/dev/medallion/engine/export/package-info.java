/** Copies of published tables. */
@NullMarked
package dev.medallion.engine.export;

import org.jspecify.annotations.NullMarked;
