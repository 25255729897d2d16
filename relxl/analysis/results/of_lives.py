"""The columns of the table of fitted life laws."""

from relxl.analysis.results.fields import NOTES, TYPE, Field, Shows, detail

FITS = (
    TYPE,
    Field("failures", "Failures", Shows.COUNT, "Lives that ended in a failure."),
    Field("survivors", "Survivors", Shows.COUNT, "Units that still worked when they were last seen."),
    Field("shape", "Shape", Shows.NUMBER, "The Weibull shape: above 1 old units fail more often, below 1 new ones."),
    Field("shape_low", "Shape from", Shows.NUMBER, "The lower end of the shape's 90% bounds, by likelihood ratio."),
    Field("shape_high", "Shape to", Shows.NUMBER, "The upper end of the shape's 90% bounds."),
    Field("scale_h", "Scale [h]", Shows.HOURS, "The Weibull scale: the running time by which 63% have failed."),
    detail("scale_low_h", "Scale from [h]", Shows.HOURS, "The lower end of the scale's 90% bounds."),
    Field("scale_high_h", "Scale to [h]", Shows.HOURS, "The upper end of the scale's 90% bounds.", False, "no bound"),
    Field("b10_h", "B10 life [h]", Shows.HOURS, "The running time by which one unit in ten has failed."),
    NOTES,
    Field("finding", "Finding", Shows.TEXT, "Wears out, Fails at random, Fails early, or Cannot tell."),
    detail("in_use", "Law in use", Shows.FLAG, "Whether the prudent figures, the plan and the systems use this law."),
    detail("source", "Lives from", Shows.TEXT, "The table Lives, or the Log with the dates in Components."),
)
