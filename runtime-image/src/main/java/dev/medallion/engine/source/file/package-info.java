/** Lists a source's files and gives access to their bytes, on any Hadoop file system. */
@NullMarked
package dev.medallion.engine.source.file;

import org.jspecify.annotations.NullMarked;
