Option Explicit
Option Private Module

' A failure that Python has not heard of, for Last_error.
Private ownProblem As String

Public Function CallPython(ByVal udf As String, ByVal arguments As Variant, ByVal readsDates As Boolean) As Variant
    If udf = "Last_error" And ownProblem <> "" Then
        CallPython = ownProblem
        Exit Function
    End If
    On Error GoTo failed
    If readsDates Then RefuseOtherDateSystem
    CallPython = WithTrueErrors(XLPy.CallUDF("relxl_udfs.excel", udf, ValuesOf(arguments)))
    Exit Function
failed:
    ownProblem = udf & ": " & Err.Description
    If Err.Source <> "relxl" Then ownProblem = ownProblem & " To find the cause, run: relxl addin status excel"
    CallPython = CVErr(xlErrValue)
End Function

Public Function Prepended(ByVal first As Variant, ByVal others As Variant) As Variant
    Dim items As Variant, i As Long
    ReDim items(0 To UBound(others) + 1)
    If IsObject(first) Then Set items(0) = first Else items(0) = first
    For i = 0 To UBound(others)
        If IsObject(others(i)) Then
            Set items(i + 1) = others(i)
        Else
            items(i + 1) = others(i)
        End If
    Next i
    Prepended = items
End Function

Private Sub RefuseOtherDateSystem()
    If TypeName(Application.Caller) <> "Range" Then Exit Sub
    If Application.Caller.Worksheet.Parent.Date1904 Then Err.Raise 5, "relxl", OTHER_DATE_SYSTEM
End Sub

' Ranges are read here, which spares Python a round trip for each.
Private Function ValuesOf(ByVal arguments As Variant) As Variant
    Dim values As Variant, i As Long
    values = Array()
    If UBound(arguments) >= 0 Then ReDim values(0 To UBound(arguments))
    For i = 0 To UBound(arguments)
        If IsObject(arguments(i)) Then
            values(i) = CellsOf(arguments(i))
        Else
            values(i) = arguments(i)
        End If
    Next i
    ValuesOf = values
End Function

Private Function CellsOf(ByVal area As Range) As Variant
    ' Value would give the first part alone, and say nothing.
    If area.Areas.Count > 1 Then Err.Raise 5, "relxl", "A range has several parts. Give each as its own argument."
    If area.Rows.Count = area.Worksheet.Rows.Count Then
        Set area = area.Resize(area.Worksheet.UsedRange.Row + area.Worksheet.UsedRange.Rows.Count - 1)
    End If
    CellsOf = area.Value
End Function

' Python sends an error as text that is too long for an array: see relxl_udfs.excel.
Private Function WithTrueErrors(ByVal answer As Variant) As Variant
    Dim i As Long, j As Long
    If Not IsArray(answer) Then
    ElseIf HasRows(answer) Then
        For i = LBound(answer, 1) To UBound(answer, 1)
            For j = LBound(answer, 2) To UBound(answer, 2)
                If IsTooLong(answer(i, j)) Then answer(i, j) = TrueError(answer(i, j))
            Next j
        Next i
    ElseIf CStr(answer(UBound(answer))) = Space(256) Then
        answer = TrueError(answer(LBound(answer)))
    Else
        For i = LBound(answer) To UBound(answer)
            If IsTooLong(answer(i)) Then answer(i) = TrueError(answer(i))
        Next i
    End If
    WithTrueErrors = answer
End Function

Private Function HasRows(ByRef answer As Variant) As Boolean
    On Error Resume Next
    HasRows = UBound(answer, 2) >= LBound(answer, 2)
End Function

Private Function IsTooLong(ByVal item As Variant) As Boolean
    If VarType(item) = vbString Then IsTooLong = Len(item) > 255
End Function

Private Function TrueError(ByVal spelling As String) As Variant
    ownProblem = ""
    Select Case Trim(spelling)
        Case "#NULL!": TrueError = CVErr(xlErrNull)
        Case "#DIV/0!": TrueError = CVErr(xlErrDiv0)
        Case "#REF!": TrueError = CVErr(xlErrRef)
        Case "#NAME?": TrueError = CVErr(xlErrName)
        Case "#NUM!": TrueError = CVErr(xlErrNum)
        Case "#N/A": TrueError = CVErr(xlErrNA)
        Case Else: TrueError = CVErr(xlErrValue)
    End Select
End Function
