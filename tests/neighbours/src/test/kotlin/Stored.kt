package stored

import dev.eventweaver.EventListener
import dev.eventweaver.Events

sealed class Method {
    object Card : Method()

    data object Cash : Method()
}

class Paid(val method: Method, val other: Any, cents: Int) {
    val early: String by lazy { "early on ${Thread.currentThread().name}" }
    val late: String by lazy { listOf(cents).joinToString { "$it by $other on ${Thread.currentThread().name}" } }
}

@EventListener
fun on(paid: Paid) = println("${paid.method === Method.Card} ${paid.early}, ${paid.late}")

fun main() {
    Events.publishEvent(Paid(Method.Card, Method.Cash, 7).also { it.early })
}
