/** Connects the controllers to Quarkus and to the informers of java-operator-sdk. */
@NullMarked
package dev.medallion.operator.wiring;

import org.jspecify.annotations.NullMarked;
