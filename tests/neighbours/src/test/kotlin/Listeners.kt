package fixture

import dev.eventweaver.EventListener
import dev.eventweaver.Events

/** Default arguments and secondary constructors both compile to chains of this(...). */
class WithDefaults(private val name: String = "default") {
    constructor(number: Int) : this() {
        Events.publishEvent("too early for secondary $number")
    }

    @EventListener
    fun on(event: String) = println("$name $event")
}

object Singleton {
    @EventListener
    private fun on(event: String) {
        println("object $event")
    }
}

data class Data(val name: String) {
    @EventListener
    fun on(event: String) = println("$name $event")
}

@EventListener
fun topLevel(event: Int) = println("top level $event")

@EventListener
fun anything(event: Any) {
    if (event is Unit) println("Unit was published")
}

fun main() {
    WithDefaults(1)
    Singleton.toString()
    Data("data")
    Events.publishEvent("event")
    Events.publishEvent(7)
}
