/** The reader options of a file source. */
@NullMarked
package dev.medallion.engine.source.options;

import org.jspecify.annotations.NullMarked;
