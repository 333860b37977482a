from sbc._native.sbclist import Counter as Counter
from sbc._native.sbclist import Prepared as Prepared
