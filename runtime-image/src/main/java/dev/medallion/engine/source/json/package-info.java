/** JSON as lines, as one array or pretty-printed. */
@NullMarked
package dev.medallion.engine.source.json;

import org.jspecify.annotations.NullMarked;
