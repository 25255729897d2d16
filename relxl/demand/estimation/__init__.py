"""Field records to uncertain rates: `record` weighs the periods, `batches` finds issues of several units at once."""
