/** The inside of a multicaster: it turns objects into the engine's subscribers. Internal. */
@NullMarked
package dev.eventweaver.hub;

import org.jspecify.annotations.NullMarked;
