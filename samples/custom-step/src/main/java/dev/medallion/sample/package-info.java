/** A step and a SQL function as a user would write them. */
@NullMarked
package dev.medallion.sample;

import org.jspecify.annotations.NullMarked;
