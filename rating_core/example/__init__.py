"""An example network: a made-up catchment, and the laboratory's silted pools."""
