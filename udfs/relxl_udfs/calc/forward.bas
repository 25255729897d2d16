Function relxl_call(udf, arguments)
    Dim answer, i As Long, j As Long
    On Error GoTo failed
    Dim values()
    If UBound(arguments) >= 0 Then ReDim values(UBound(arguments))
    For i = 0 To UBound(arguments)
        If VarType(arguments(i)) = 9 Then ' an object: a range, from the module with VBA support
            Set values(i) = arguments(i).CellRange
        Else
            values(i) = arguments(i)
        End If
    Next i
    answer = CreateUnoService("org.relxl.Functions").evaluate(udf, relxl_document(), values)
    ' Calc takes a matrix, but not an array of rows.
    Dim matrix(UBound(answer), UBound(answer(0))), row
    For i = 0 To UBound(answer)
        row = answer(i)
        For j = 0 To UBound(row)
            matrix(i, j) = row(j)
        Next j
    Next i
    If UBound(answer) + UBound(row) = 0 Then relxl_call = row(0) Else relxl_call = matrix
    Exit Function
failed:
    relxl_call = Array() ' shows as an error, where an unhandled one would open the macro editor
End Function

' A macro is not told which document calls it. The one in front is the best guess, for its date system.
Function relxl_document()
    relxl_document = Nothing
    On Error Resume Next
    If ThisComponent.supportsService("com.sun.star.sheet.SpreadsheetDocument") Then relxl_document = ThisComponent
End Function
