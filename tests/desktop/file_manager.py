"""Another program, from whose window a file can be dragged. It prints where to take hold."""

import sys

from qgis.PyQt.QtCore import QEvent, QMimeData, Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDrag
from qgis.PyQt.QtWidgets import QApplication, QLabel


class FileIcon(QLabel):
    def mouseMoveEvent(self, event):
        drag, content = QDrag(self), QMimeData()
        content.setUrls([QUrl.fromLocalFile(self.text())])
        drag.setMimeData(content)
        drag.exec(Qt.DropAction.CopyAction | Qt.DropAction.MoveAction)

    def changeEvent(self, event):
        """The window manager activates a window once it has placed it."""
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            middle = self.mapToGlobal(self.rect().center())
            print(middle.x(), middle.y(), flush=True)


if __name__ == "__main__":
    application = QApplication([])
    icon = FileIcon(sys.argv[1])
    icon.setGeometry(100, 300, 300, 80)
    icon.show()
    QTimer.singleShot(60_000, application.quit)
    application.exec()
