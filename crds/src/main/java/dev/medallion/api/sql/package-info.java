/** What can be learned from SQL text without Spark. */
@NullMarked
package dev.medallion.api.sql;

import org.jspecify.annotations.NullMarked;
