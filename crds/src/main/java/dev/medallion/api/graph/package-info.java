/** Which table reads which. */
@NullMarked
package dev.medallion.api.graph;

import org.jspecify.annotations.NullMarked;
