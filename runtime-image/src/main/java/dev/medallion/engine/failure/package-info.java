/** Why a table failed, in one line. */
@NullMarked
package dev.medallion.engine.failure;

import org.jspecify.annotations.NullMarked;
