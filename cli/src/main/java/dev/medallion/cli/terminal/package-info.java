/** What every command prints and returns. */
@NullMarked
package dev.medallion.cli.terminal;

import org.jspecify.annotations.NullMarked;
