"""Made-up pools of known shape, and their surveys in each form. x is across, and y upstream."""

import numpy as np

LONGITUDE, LATITUDE, CREST = 28.0, -26.0, 100.0
# Metres in a degree there, on the WGS 84 ellipsoid. Upstream is south, so the left bank is west.
EAST, NORTH = 100_117.6, 110_788.1
ACROSS = np.array([0, 1, 2, *np.linspace(2.5, 11.5, 19), 12, 13, 14])
SHAPES = {
    "wedge": lambda x, y: 0.42 + 0.004 * y + 0 * x,
    "bar": lambda x, y: 0.1 + 0.6 * np.exp(-(((x - 5) / 3) ** 2) - ((y - 20) / 10) ** 2),
    "scour hole": lambda x, y: -0.7 * np.exp(-(((x - 7) / 3) ** 2) - ((y - 15) / 11) ** 2),
}
WEIR_LINE = (
    f"LINESTRING ({LONGITUDE - 5 / EAST:.9f} {LATITUDE}, {LONGITUDE + 5 / EAST:.9f} {LATITUDE})"
)
STATIONS = "station_id,longitude,latitude,weir_start,max_stage,weir_line\n"
STATIONS += f'P1,{LONGITUDE},{LATITUDE},2,1.2,"{WEIR_LINE}"\n'
CRESTS = f"station_id,type,width,level\nP1,thin_plate,10,{CREST}\n"


def bed(x, y, shape=None):
    inside = np.clip(np.minimum(x, 14 - x) / 2, 0, 1)
    return CREST + 2 - 3.5 * inside + (inside * SHAPES[shape](x, y) if shape else 0 * y)


def true_silt(shape, length):
    x, y = np.meshgrid((np.arange(700) + 0.5) / 50, (np.arange(1000) + 0.5) / 1000 * length)
    return (bed(x, y, shape) - bed(x, y)).mean() * 14 * length


def degrees(x, y):
    return LONGITUDE + (x - 7) / EAST, LATITUDE - (y + 0 * x) / NORTH


def csv(header, *columns):
    rows = zip(*np.broadcast_arrays(*map(np.ravel, columns)))
    return f"{header}\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def tape(distances, shape=None):
    x, y = np.meshgrid(ACROSS, distances)
    return csv("Distance u/s (m),Tape (m),RL (m)", y, x, bed(x, y, shape).round(3))


def gnss(distances, shape=None):
    """Walked to and fro, with no names and no distances."""
    x, y = np.meshgrid(ACROSS, distances)
    x[1::2] = x[1::2, ::-1]
    return csv("Longitude,Latitude,Elevation (m)", *degrees(x, y), bed(x, y, shape).round(3))


def soundings(shape=None, count=9000):
    x, y = np.random.RandomState(4).uniform((-1, 0), (15, 45), (count, 2)).T
    return csv("Longitude,Latitude,Elevation (m)", *degrees(x, y), bed(x, y, shape).round(3))


def write_raster(path, shape=None, cell=0.1):
    from osgeo import gdal, osr

    x, y = np.meshgrid(np.arange(-3, 17, cell) + cell / 2, np.arange(-2, 46, cell) + cell / 2)
    raster = gdal.GetDriverByName("GTiff").Create(str(path), *x.shape[::-1], 1, gdal.GDT_Float32)
    west, north = degrees(-3, -2)
    raster.SetGeoTransform((west, cell / EAST, 0, north, 0, -cell / NORTH))
    system = osr.SpatialReference()
    system.ImportFromEPSG(4326)
    raster.SetProjection(system.ExportToWkt())
    raster.WriteRaster(0, 0, *x.shape[::-1], bed(x, y, shape).astype("float32").tobytes())
    raster.FlushCache()
