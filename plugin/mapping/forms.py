"""Set up QGIS's own attribute forms for a network's layers, from the schema of their fields."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qgis.core import (
    QgsAttributeEditorContainer,
    QgsAttributeEditorField,
    QgsAttributeEditorRelation,
    QgsDefaultValue,
    QgsEditFormConfig,
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsFieldConstraints,
    QgsOptionalExpression,
    QgsProject,
    QgsRelation,
    QgsRelationContext,
    QgsVectorLayer,
)

from ...rating_core.model.crests import CREST_TYPES
from ...rating_core.model.labels import default_label
from ...rating_core.model.schema.fields import Field, Kind, TableSpec
from ...rating_core.model.schema.results import (
    LAYER_RESULTS,
    RECORD_RESULTS,
    RESULTS_OF,
    SECTION_RESULTS,
    result_names,
)
from ...rating_core.model.schema.structure import CRESTS, STATIONS, types_using
from ...rating_core.model.schema.tables import SPECS
from ..application import tr
from ..compat import set_container_kind
from ..storage.settings import Binding

# The rest of a station's fields are seldom needed, and stand on a tab of their own.
USUAL_STATION_FIELDS = (
    "station_id",
    "name",
    "longitude",
    "latitude",
    "dividing_walls",
    "gauge_zero",
    "weir_start",
    "max_stage",
    "bank_level",
    "rated_on",
    "pool_length",
)
# Plain expressions, so that they work where the plugin is not installed.
_METRES_APART = "111195 * sqrt((($x - x({0})) * cos(radians($y))) ^ 2 + ($y - y({0})) ^ 2)"
_NEAREST = (
    "if({3} IS NULL, NULL, array_get(array_first(array_sort("
    "aggregate({0}, 'array_agg', array({1}, station_id), {1} <= {2:g}))), 1))"
)
_PHONE = "@position_coordinate"  # QField and Mergin Maps give the phone's position so, in degrees.
_NOW = {Kind.DATE: "to_date(now())", Kind.TIME: "format_date(now(), 'yyyy-MM-dd HH:mm')"}
# The fields of each form that is filled in at the weir. Its second field defaults to now.
_FIELDWORK_FORMS = {
    "sections": ("station_id", "survey_date", "section", "distance", "chainage", "elevation"),
    "gaugings": ("station_id", "time", "stage", "discharge"),
    "checks": ("station_id", "time", "stage", "note"),
    "attachments": ("station_id", "date", "path", "note"),
}
_WRITTEN_BY_THE_PLUGIN = ("rating_history", "stage_records")
_TABS = ("crests", "sections", "gaugings", "checks", "attachments", "events")


def set_up_forms(project: QgsProject, layers: Mapping[str, QgsVectorLayer]) -> None:
    """Set up the forms and relations of a network GeoPackage, whose fields have the usual names."""
    relations = {}
    for name, layer in layers.items():
        _set_up_fields(layer, SPECS[name])
        if name != STATIONS.name:
            relations[name] = _relate(project, layers[STATIONS.name], layer)
    shown = [relations[name] for name in _TABS if name in relations]
    _lay_out_stations(layers[STATIONS.name], shown)
    _lay_out_crests(layers[CRESTS.name])
    layers[CRESTS.name].setDisplayExpression("concat(crest, ': ', type, ', ', width, ' m')")
    if "sections" in layers:
        layers["sections"].setDisplayExpression("concat(survey_date, ' at ', chainage, ' m')")
    default_to_nearest_station(project, layers)


def default_to_nearest_station(project: QgsProject, layers: Mapping[str, QgsVectorLayer]) -> None:
    """Give a new row the nearest station within the joining distance, and otherwise none.

    A row with no place of its own goes by the phone's position.
    QGIS would give it the first station of the list. A default of the user's own is kept.
    """
    stations, reach = layers[STATIONS.name], Binding.of(project).options.join_distance
    for layer in layers.values():
        index = layer.fields().indexFromName("station_id")
        relations = (
            project.relationManager().referencingRelations(layer, index) if index >= 0 else ()
        )
        if not relations:
            continue
        if layer.editorWidgetSetup(index).type() in ("", "RelationReference"):
            config = {**layer.editorWidgetSetup(index).config(), "Relation": relations[0].id()}
            setup = QgsEditorWidgetSetup("RelationReference", {**config, "AllowNULL": True})
            layer.setEditorWidgetSetup(index, setup)
        own = layer.defaultValueDefinition(index).expression()
        is_placed = stations.crs().authid() == "EPSG:4326"
        is_placed &= not layer.isSpatial() or layer.crs() == stations.crs()
        here, outer = ("geometry(@parent)", "$geometry") if layer.isSpatial() else (_PHONE, _PHONE)
        apart = _METRES_APART.format(here)
        if is_placed and (not own or apart in own):
            nearest = _NEAREST.format(
                QgsExpression.quotedString(stations.id()), apart, reach, outer
            )
            layer.setDefaultValueDefinition(index, QgsDefaultValue(nearest))


def set_up_table(
    project: QgsProject, stations: QgsVectorLayer, layer: QgsVectorLayer, spec: TableSpec
) -> None:
    """Set up the fields and the relation of one table that joins a project.

    The other forms are left alone, for they may be the user's own by now.
    """
    _set_up_fields(layer, spec)
    _relate(project, stations, layer)


def _set_up_fields(layer: QgsVectorLayer, spec: TableSpec) -> None:
    """Set up each field, make the results read-only, and shorten a form for use in the field."""
    for item in spec.fields:
        _set_up_field(layer, item)
    if spec.name in _FIELDWORK_FORMS:
        _lay_out_for_fieldwork(layer, spec)
    names, form = layer.fields().names(), layer.editFormConfig()
    results = {n for group in RESULTS_OF.get(spec, ()) for n in result_names(names, group).values()}
    if spec.name == "sections":
        results = {each.name for each in SECTION_RESULTS}
    for index, name in enumerate(names):
        if name in results or spec.name in _WRITTEN_BY_THE_PLUGIN:
            form.setReadOnly(index, True)
    layer.setEditFormConfig(form)


def _lay_out_for_fieldwork(layer: QgsVectorLayer, spec: TableSpec) -> None:
    form, shown, fields = _empty_form(layer), _FIELDWORK_FORMS[spec.name], layer.fields()
    form.addTab(_container(form, layer, tr(spec.label), shown))
    if others := [name for name in fields.names()[1:] if name not in shown]:
        form.addTab(_container(form, layer, tr("More"), others))
    layer.setEditFormConfig(form)
    now = QgsDefaultValue(_NOW[spec.by_name[shown[1]].kind])
    layer.setDefaultValueDefinition(fields.indexFromName(shown[1]), now)
    if "path" in shown:
        # A picture, whose path starts from the project's folder.
        camera = QgsEditorWidgetSetup(
            "ExternalResource", {"DocumentViewer": 1, "RelativeStorage": 1}
        )
        layer.setEditorWidgetSetup(fields.indexFromName("path"), camera)


def _set_up_field(layer: QgsVectorLayer, item: Field) -> None:
    index = layer.fields().indexFromName(item.name)
    if index < 0:
        return
    layer.setFieldAlias(index, tr(item.caption))
    choices = [{tr(label): value} for value, label in item.options]
    if choices:
        # QGIS's own marker for an empty value in a drop-down.
        empty = (
            []
            if item.required
            else [{default_label(item): "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"}]
        )
        layer.setEditorWidgetSetup(
            index, QgsEditorWidgetSetup("ValueMap", {"map": empty + choices})
        )
    if item.required:
        layer.setFieldConstraint(index, QgsFieldConstraints.Constraint.ConstraintNotNull)
    if item.positive or item.not_negative:
        column, test = QgsExpression.quotedColumnRef(item.name), "> 0" if item.positive else ">= 0"
        text = tr("Must be more than zero") if item.positive else tr("Must not be negative")
        layer.setConstraintExpression(index, f"{column} IS NULL OR {column} {test}", text)


def _relate(project: QgsProject, stations: QgsVectorLayer, child: QgsVectorLayer) -> QgsRelation:
    relation = QgsRelation(QgsRelationContext(project))
    relation.setId(f"weir_rating_{child.id()}")
    relation.setName(child.name())
    relation.setReferencedLayer(stations.id())
    relation.setReferencingLayer(child.id())
    relation.addFieldPair("station_id", "station_id")
    project.relationManager().addRelation(relation)
    return relation


def _empty_form(layer: QgsVectorLayer) -> QgsEditFormConfig:
    form = layer.editFormConfig()
    form.setLayout(QgsEditFormConfig.EditorLayout.TabLayout)
    form.clearTabs()
    return form


def _container(
    form: QgsEditFormConfig, layer: QgsVectorLayer, title: str, names: Iterable[str]
) -> QgsAttributeEditorContainer:
    container = QgsAttributeEditorContainer(title, form.invisibleRootContainer())
    set_container_kind(container, is_tab=True)
    for name in names:
        index = layer.fields().indexFromName(name)
        if index >= 0:
            container.addChildElement(QgsAttributeEditorField(name, index, container))
    return container


def _lay_out_stations(layer: QgsVectorLayer, relations: list[QgsRelation]) -> None:
    form = _empty_form(layer)
    others = [name for name in STATIONS.by_name if name not in USUAL_STATION_FIELDS]
    names = [name for name in layer.fields().names()[1:] if name not in STATIONS.by_name]
    ours = {
        n for group in (LAYER_RESULTS, RECORD_RESULTS) for n in result_names(names, group).values()
    }
    for title, shown in (
        (tr("Station"), USUAL_STATION_FIELDS),
        (tr("More"), others),
        (tr("From your list"), [name for name in names if name not in ours]),
        (tr("Results"), [name for name in names if name in ours]),
    ):
        if shown:
            form.addTab(_container(form, layer, title, shown))
    for relation in relations:
        tab = _container(form, layer, relation.name(), ())
        tab.addChildElement(QgsAttributeEditorRelation(relation, tab))
        form.addTab(tab)
    layer.setEditFormConfig(form)


def _lay_out_crests(layer: QgsVectorLayer) -> None:
    form = _empty_form(layer)
    groups: dict[tuple[str, ...], list[str]] = {}
    for name in CRESTS.by_name:
        groups.setdefault(types_using(name), []).append(name)
    tab = _container(form, layer, tr("Crest"), groups.pop(tuple(CREST_TYPES)))
    for types, names in groups.items():
        box = _container(
            form, layer, ", ".join(tr(CREST_TYPES[name].label) for name in types), names
        )
        set_container_kind(box, is_tab=False)
        listed = ", ".join(map(QgsExpression.quotedString, types))
        box.setVisibilityExpression(QgsOptionalExpression(QgsExpression(f'"type" IN ({listed})')))
        tab.addChildElement(box)
    form.addTab(tab)
    layer.setEditFormConfig(form)
