/** The one validator behind the operator, the engine and the command. */
@NullMarked
package dev.medallion.api.validation;

import org.jspecify.annotations.NullMarked;
