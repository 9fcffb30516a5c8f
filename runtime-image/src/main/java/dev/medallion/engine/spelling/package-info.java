/** Reads numbers, booleans, dates and times as people and spreadsheets write them. */
@NullMarked
package dev.medallion.engine.spelling;

import org.jspecify.annotations.NullMarked;
