/** The HTML page about a run. */
@NullMarked
package dev.medallion.cli.report;

import org.jspecify.annotations.NullMarked;
