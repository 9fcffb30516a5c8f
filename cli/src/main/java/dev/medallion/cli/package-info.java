/** The medallion command. */
@NullMarked
package dev.medallion.cli;

import org.jspecify.annotations.NullMarked;
