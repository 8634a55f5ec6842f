"""Alembic runs this inside the transaction that `Database.migrate` opened."""

from alembic import context

from sudestada._store.schema import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata, render_as_batch=True)
with context.begin_transaction():
    context.run_migrations()
