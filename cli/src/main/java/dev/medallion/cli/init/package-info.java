/** Writes a first pipeline for a folder of files. */
@NullMarked
package dev.medallion.cli.init;

import org.jspecify.annotations.NullMarked;
