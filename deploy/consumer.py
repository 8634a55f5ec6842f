"""Prints each new bulletin. It needs only pika.

python consumer.py amqp://USER:PASSWORD@HOST/%2F QUEUE [ROUTING_KEY] [EXCHANGE]
"""

import json
import sys

import pika


def consume(url, queue, routing_key="bulletin.issued.*.en", exchange="sudestada.events"):
    channel = pika.BlockingConnection(pika.URLParameters(url)).channel()
    channel.exchange_declare(exchange, "topic", durable=True)
    channel.queue_declare(queue, durable=True)  # it keeps collecting while this program is down
    channel.queue_bind(queue, exchange, routing_key)
    channel.basic_qos(prefetch_count=10)
    print("Waiting for events", file=sys.stderr, flush=True)
    seen = set()  # an event may come twice; a lasting consumer keeps these with its results
    for delivery, _, body in channel.consume(queue):
        event = json.loads(body)
        if (event["source"], event["id"]) not in seen:
            print(event["data"].get("text") or event, flush=True)
            seen.add((event["source"], event["id"]))
        channel.basic_ack(delivery.delivery_tag)


if __name__ == "__main__":
    consume(*sys.argv[1:])
