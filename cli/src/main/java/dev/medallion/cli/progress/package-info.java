/** How a run is shown, here or on a cluster. */
@NullMarked
package dev.medallion.cli.progress;

import org.jspecify.annotations.NullMarked;
