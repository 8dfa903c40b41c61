"""What a user does in the browser."""

from tests.scenes import photo_of


def press(page, name):
    page.get_by_role("link", name=name).or_(page.get_by_role("button", name=name)).first.click()


def fill(page, **labelled):
    for label, value in labelled.items():
        page.get_by_label(label.replace("_", " ")).first.fill(str(value))


def upload(page, photo):
    data = photo if isinstance(photo, bytes) else photo_of(photo)
    file = {"name": "photo.jpg", "mimeType": "image/jpeg", "buffer": data}
    page.locator("input[name=photo]:not([capture])").first.set_input_files(file)


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_bytes()
