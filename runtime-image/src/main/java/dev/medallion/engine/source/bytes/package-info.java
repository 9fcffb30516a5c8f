/** Turns a file's bytes into text: decompression, encodings and a bounded window on the result. */
@NullMarked
package dev.medallion.engine.source.bytes;

import org.jspecify.annotations.NullMarked;
