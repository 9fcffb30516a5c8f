/** What a source needs from a file format. */
@NullMarked
package dev.medallion.engine.source.format;

import org.jspecify.annotations.NullMarked;
