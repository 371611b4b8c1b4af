"""The one declaration of every table's fields: it drives checking, forms and the manual."""
