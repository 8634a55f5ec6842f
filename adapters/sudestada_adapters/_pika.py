"""What all uses of pika share."""

import logging
import warnings


def quieten_pika() -> None:
    logging.getLogger("pika").setLevel(logging.CRITICAL)  # it would repeat each failure with a traceback
    warnings.filterwarnings("ignore", "BlockingConnection is deprecated")  # pika before 1.5 has no other
