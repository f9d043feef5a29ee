require('leftcorner').setup()
