/** Brings one table up to date: decides how, computes the rows and commits them. */
@NullMarked
package dev.medallion.engine.build;

import org.jspecify.annotations.NullMarked;
